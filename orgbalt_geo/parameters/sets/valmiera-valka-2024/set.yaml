format: 1
description: The Valmiera-Valka wind farm study (Lazdiņš 2024). Default for deforestation.
extends: orgbalt-2022
