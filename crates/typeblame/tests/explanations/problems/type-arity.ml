let names : list = []
