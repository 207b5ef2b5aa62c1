let initial (name : string) = name.(0)
