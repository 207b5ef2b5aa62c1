let rec repeat item n = if n = 0 then [] else item :: repeat (n - 1)
