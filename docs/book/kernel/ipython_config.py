"""IPython runs this as the browser's kernel starts, so that no notebook needs a cell for it."""

import sys

from kinlib_kernel import linear_algebra, on_demand

linear_algebra.mend()
on_demand.install()
# The notebook's folder goes last: each look into it is a round trip to the page.
sys.path[:] = [*filter(None, sys.path), ""]
