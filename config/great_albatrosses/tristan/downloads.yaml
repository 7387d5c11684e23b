# The range map. The effort comes with `fishing_from`. These addresses were tested against a local copy only.
downloads:
  - file: ranges/Diomedea_dabbenena.shp
    credit: American Bird Conservancy and Dragonfly Data Science
    terms: &ranges No licence is stated, since the repository's MIT licence leaves these maps out; ask the holders before you publish.
    url: https://raw.githubusercontent.com/dragonfly-science/seabird-risk-assessment/97d1bd13d3b3eee88ab9b9428dfc6eafc1acd305/input-data/species-distributions/Diomedea_dabbenena.shp
    sha256: 18d66134ec37a7f0e79d57cc3d503538b3c811ef6739c643295eb7834037a8fc
  - file: ranges/Diomedea_dabbenena.shx
    credit: American Bird Conservancy and Dragonfly Data Science
    terms: *ranges
    url: https://raw.githubusercontent.com/dragonfly-science/seabird-risk-assessment/97d1bd13d3b3eee88ab9b9428dfc6eafc1acd305/input-data/species-distributions/Diomedea_dabbenena.shx
    sha256: ec3547b070433d91d71096a55eb574ff9a85c06b41c7d1f44ebd59f2b19f4d55
  - file: ranges/Diomedea_dabbenena.dbf
    credit: American Bird Conservancy and Dragonfly Data Science
    terms: *ranges
    url: https://raw.githubusercontent.com/dragonfly-science/seabird-risk-assessment/97d1bd13d3b3eee88ab9b9428dfc6eafc1acd305/input-data/species-distributions/Diomedea_dabbenena.dbf
    sha256: 20eeed5cb91ab327ebaba93617c711fce7b9aaf5aef1151fd3b7fc935bfd0203
  - file: ranges/Diomedea_dabbenena.prj
    credit: American Bird Conservancy and Dragonfly Data Science
    terms: *ranges
    url: https://raw.githubusercontent.com/dragonfly-science/seabird-risk-assessment/97d1bd13d3b3eee88ab9b9428dfc6eafc1acd305/input-data/species-distributions/Diomedea_dabbenena.prj
    sha256: 98aaf3d1c0ecadf1a424a4536de261c3daf4e373697cb86c40c43b989daf52eb
