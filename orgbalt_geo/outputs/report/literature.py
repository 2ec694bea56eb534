"""The works that reports cite. A reference is never translated."""

STUDY = (
    "Lazdiņš, A. (2024). Vēja elektrostaciju parka (VES) “Valmiera-Valka” un tā saistītās "
    "infrastruktūras projekta īstenošanai Valmieras novada Plāņu pagastā un Valkas novada Vijciema "
    "un Valkas pagastos paredzētās vietas esošās siltumnīcefekta gāzu (SEG) emisijas un VES parka "
    "izbūves un ekspluatācijas radītās SEG emisiju izmaiņas (V.3), 10.10.2024."
)
EQUATIONS_2024 = (
    "Lazdiņš, A., Butlers, A., Bārdule, A., Turks, A. and Saule, G. (2024). Mathematical equations "
    "and tools for elaboration of projections of GHG emissions from organic soils. LIFE OrgBalt "
    "report 2024_C2/2. Salaspils: LSFRI Silava."
)
PARAMETERS_2022 = (
    "LIFE OrgBalt team (2022). Interim draft report on development of Tables with default "
    "parameters for calculations of efficiency of the climate change mitigation measures. LIFE "
    "OrgBalt report 2022-C5/3."
)
WETLANDS = (
    "IPCC (2014). 2013 Supplement to the 2006 IPCC Guidelines for National Greenhouse Gas "
    "Inventories: Wetlands. Intergovernmental Panel on Climate Change."
)
GUIDELINES = (
    "IPCC (2006). 2006 IPCC Guidelines for National Greenhouse Gas Inventories, volume 4: "
    "Agriculture, Forestry and Other Land Use. Intergovernmental Panel on Climate Change."
)
REFINEMENT = (
    "IPCC (2019). 2019 Refinement to the 2006 IPCC Guidelines for National Greenhouse Gas "
    "Inventories, volume 4: Agriculture, Forestry and Other Land Use. Intergovernmental Panel on "
    "Climate Change."
)
METHODOLOGY_0010 = (
    "Yu. A. Izrael Institute of Global Climate and Ecology (2023). Climate project methodology "
    "no. 0010: Reforestation (large-scale), version 1.0, draft for consultation."
)
ASSESSMENT_REGULATION = (
    "Latvijas Republikas Ministru kabinets (2015). Noteikumi Nr. 18, 2. pielikums."
)
FEE_REGULATION = (
    "Latvijas Republikas Ministru kabinets (2012). Noteikumi Nr. 889, ar 2025. gada februāra "
    "grozījumiem."
)
CLIMATE_PLAN = (
    "Latvijas Republikas Ministru kabinets (2024). Rīkojums Nr. 573, nacionālais enerģētikas un "
    "klimata plāns."
)
LAND_MODEL = (STUDY, EQUATIONS_2024, PARAMETERS_2022, WETLANDS)
