let wave x = sin *. (x /. 2.0)
