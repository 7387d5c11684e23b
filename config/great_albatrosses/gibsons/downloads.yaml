# The range map. The effort comes with `fishing_from`. These addresses were tested against a local copy only.
downloads:
  - file: ranges/Diomedea_gibsoni.shp
    credit: American Bird Conservancy and Dragonfly Data Science
    terms: &ranges No licence is stated, since the repository's MIT licence leaves these maps out; ask the holders before you publish.
    url: https://raw.githubusercontent.com/dragonfly-science/seabird-risk-assessment/97d1bd13d3b3eee88ab9b9428dfc6eafc1acd305/input-data/species-distributions/Diomedea_gibsoni.shp
    sha256: 32bbc71b486b80bd83a48b4d29cd1efd0f24c96c4ac4d1d848418e09d96b5ffe
  - file: ranges/Diomedea_gibsoni.shx
    credit: American Bird Conservancy and Dragonfly Data Science
    terms: *ranges
    url: https://raw.githubusercontent.com/dragonfly-science/seabird-risk-assessment/97d1bd13d3b3eee88ab9b9428dfc6eafc1acd305/input-data/species-distributions/Diomedea_gibsoni.shx
    sha256: 33022dc7c95cffe337a5d2bf67e0dc14f2251cd3a809e3be4096d91615efc830
  - file: ranges/Diomedea_gibsoni.dbf
    credit: American Bird Conservancy and Dragonfly Data Science
    terms: *ranges
    url: https://raw.githubusercontent.com/dragonfly-science/seabird-risk-assessment/97d1bd13d3b3eee88ab9b9428dfc6eafc1acd305/input-data/species-distributions/Diomedea_gibsoni.dbf
    sha256: edf296f9f05d2ba175160a5acaf33c9cd21c02184a75ccbce2fe7a36bf75e74c
  - file: ranges/Diomedea_gibsoni.prj
    credit: American Bird Conservancy and Dragonfly Data Science
    terms: *ranges
    url: https://raw.githubusercontent.com/dragonfly-science/seabird-risk-assessment/97d1bd13d3b3eee88ab9b9428dfc6eafc1acd305/input-data/species-distributions/Diomedea_gibsoni.prj
    sha256: 98aaf3d1c0ecadf1a424a4536de261c3daf4e373697cb86c40c43b989daf52eb
