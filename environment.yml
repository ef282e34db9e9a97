# conda env create -f environment.yml && conda activate assurance
name: assurance
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - anywidget>=0.9
  - arviz>=0.22
  - charset-normalizer>=3.4
  - defusedxml>=0.7.1
  - filelock>=3.16
  - h5netcdf>=1.6
  - h5py>=3.12.1
  - ipywidgets>=8.1
  - jinja2>=3.1
  - lazy_loader>=0.4
  - lxml>=5
  - matplotlib>=3.10
  - networkx>=3.2
  - numpy>=2.2
  - pandas>=2.2.2
  - openpyxl>=3.1
  - pydantic>=2.14
  - pymc>=5.28
  - pypdf>=6
  - python-calamine>=0.5
  - python-docx>=1.1
  - pytensor>=2.38
  - rich>=13.9
  - ruamel.yaml>=0.18
  - salib>=1.5.2
  - scipy>=1.17
  - typer>=0.20
  - typst-py>=0.15
  - xarray>=2025.1.2
  - jupyterlab>=4.4
  - pip
  - pip:
      - pgmpy>=1.1
      - --editable .
