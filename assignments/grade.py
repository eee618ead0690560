"""Grade a class. `python3 start.py grade --help` says how."""

if __name__ == "__main__":  # each worker and kernel imports this file, and needs none of it
    import os
    import sys
    import sysconfig

    for library in ("OMP", "OPENBLAS", "MKL"):  # each core has a student of its own
        os.environ[f"{library}_NUM_THREADS"] = "1"
    here = os.path.dirname(os.path.abspath(__file__))
    for variable, first in [("PATH", sysconfig.get_path("scripts")), ("PYTHONPATH", here)]:
        # nbgrader runs alembic by name, and the process that kernels are copied from imports ours.
        os.environ[variable] = os.pathsep.join(filter(None, [first, os.environ.get(variable)]))

    from grading.command import main

    main(sys.argv[1:])
