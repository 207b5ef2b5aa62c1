let whole = sqrt (Float.modf 2.5)
