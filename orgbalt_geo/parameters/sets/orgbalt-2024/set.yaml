format: 1
description: LIFE OrgBalt report 2024_C2/2. Default for projection, measures and compare.
extends: orgbalt-2022
