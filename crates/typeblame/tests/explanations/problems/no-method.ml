let counter = object method value = 0 end
let () = counter#reset
