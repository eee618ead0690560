# The environment of start.py, for conda. In this folder:
#     conda env create -f environment.yml && conda activate kinlib && kinlib lab
name: kinlib
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.15
  - pip
  - pip:
      - --constraint constraints.txt
      - --editable .
      - anywidget>=0.11
      - ipywidgets
      - jupyter-client>=8.10
      - jupyterlab>=4
      - matplotlib
      - nbclient
      - nbformat
      - numpy
      - pillow
      - scipy
      - sympy
      - tqdm
      # teach
      - jupyterlab-deck
      - nbgrader
      # book
      - myst-nb
      - sphinx
      - sphinx-book-theme
      # dev
      - beautifulsoup4
      - hatchling
      - jupytext
      - mypy
      - nbval
      - playwright
      - pytest
      - pytest-xdist
      - ruff
