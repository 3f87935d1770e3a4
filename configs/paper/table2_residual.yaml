claims:
  - says: All 14 counts fit if the runs stopped on the residual, and not on the error as stated. We found this cause
      afterwards, so it is likely but not proved.
    gist: Table 2 fits a stop on the residual
    kind: published
    measure: iterations
