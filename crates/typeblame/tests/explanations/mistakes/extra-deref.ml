let count = ref 0
let bump () = incr !count
