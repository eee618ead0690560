# Everything that `start.py test` installs, for conda. In this folder:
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
      - charset-normalizer>=3.3
      - ipywidgets>=8.1.5
      - jupyter-client>=8.10; sys_platform != 'emscripten'
      - jupyterlab>=4.2; sys_platform != 'emscripten'
      - matplotlib>=3.8
      - nbclient>=0.8; sys_platform != 'emscripten'
      - nbformat>=5.9
      - numpy>=1.26
      - openpyxl>=3.1.2
      - pillow>=10
      - scipy>=1.11.1
      - sympy>=1.14
      - tqdm>=4.66
      # teach
      - bleach>=6
      - jupyterlab-deck>=0.2
      - nbgrader>=0.9.5
      - psutil>=5.9
      # book
      - hatchling>=1.27
      - jupyterlite-core>=0.8.7
      - myst-nb>=1.2
      - sphinx>=8.1
      - sphinx-book-theme>=1.1.4
      # dev
      - beautifulsoup4>=4.12
      - jupytext>=1.16
      - mypy>=2.5
      - nbval>=0.11
      - pandas>=2.1
      - playwright>=1.49
      - pytest>=8.4
      - pytest-xdist>=3.6.1
      - ruff>=0.17
