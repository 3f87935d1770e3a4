"""The field's usual methods, as kinds of `solver`. Importing the package registers them all.

A has the rows a_i, r = b − Ax, and d_i = r_i²/‖a_i‖². To project on i is to add r_i a_i/‖a_i‖² to x.

An iteration is charged once for each row whose residual it looks at or that it adds to x, and m/n rows for each
column. That holds however the method gets the numbers, so a greedy step costs m rows even where AAᵀ is stored.
"""

from sbbp_cli.methods.rivals import blocks, composed, greedy, least_squares  # noqa: F401
