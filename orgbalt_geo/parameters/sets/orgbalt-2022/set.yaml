format: 1
description: LIFE OrgBalt report 2022-C5/3. What it lacks comes from report 2024_C2/2.
