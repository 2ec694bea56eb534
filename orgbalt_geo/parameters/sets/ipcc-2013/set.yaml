format: 1
description: IPCC 2013 Wetlands Supplement, Tier 1 soil factors by climate zone.
extends: orgbalt-2024
