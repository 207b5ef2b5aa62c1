let rec twice value = (value, value)
and both () = (twice 1, twice "one")
