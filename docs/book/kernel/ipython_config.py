"""IPython runs this as the browser's kernel starts, so that no notebook needs a cell for it."""

import sys
import warnings

from kinlib_kernel import images, linear_algebra, on_demand

images.mend()
linear_algebra.mend()
on_demand.install()
warnings.filterwarnings("ignore", "tqdm:disabling monitor")  # there are no threads
# The notebook's folder goes last: each look into it is a round trip to the page.
sys.path[:] = [*filter(None, sys.path), ""]
