let default_port = "8080"
let port = default_port
let listen port = print_int (port + 1)
let start () = listen port
