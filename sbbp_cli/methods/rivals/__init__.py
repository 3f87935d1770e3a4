"""The field's usual methods, as kinds of `solver`. Every module here is imported, and so registered.

A has the rows a_i, r = b − Ax, and d_i = r_i²/‖a_i‖². To project on i is to add r_i a_i/‖a_i‖² to x.

An iteration is charged once for each row whose residual it looks at or that it adds to x, and m/n rows for each
column. That holds however the method gets the numbers, so a greedy step costs m rows even where AAᵀ is stored.
"""

import importlib
import pkgutil

for _module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_module.name}")
