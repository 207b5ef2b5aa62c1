let rec nest list = nest [ list ] list
