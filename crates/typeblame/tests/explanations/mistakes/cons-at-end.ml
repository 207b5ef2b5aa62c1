let rec upto n = if n = 0 then [] else upto (n - 1) :: n
