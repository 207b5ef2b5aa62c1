let label (name : string) = "Name: " ^ string_of_int name
