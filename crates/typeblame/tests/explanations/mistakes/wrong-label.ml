let pad ~width text = text ^ String.make width ' '
let () = print_string (pad ~widht:3 "a")
