let ( >>= ) = Option.bind
let save name = if name = "" then None else Some ()
let both () = save "a" >>= save "b"
