# Tables, rows and columns that this folder lacks come from the set that it extends.
format: 1
extends: orgbalt-2024
