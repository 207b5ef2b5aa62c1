let pages size = Int64.div size 512
