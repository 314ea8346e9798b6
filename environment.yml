# All that building and testing kperc needs, without root. The CUDA Toolkit and MPI should be the
# machine's own, and gnuplot is optional, so they are not here.
name: kperc
channels:
  - conda-forge
  - nodefaults
dependencies:
  - c-compiler
  - cxx-compiler
  - cmake >=3.22
  - ninja
  - cxxopts
  - expat
  - fmt >=9
  - libarchive
  - libboost-devel >=1.74
  - libhwy >=1.0
  - libutf8proc
  - nlohmann_json
  - zlib
  - zstd
  # For the tests and the Python package.
  - benchmark
  - gmock
  - gtest
  - pip
  - python >=3.10
