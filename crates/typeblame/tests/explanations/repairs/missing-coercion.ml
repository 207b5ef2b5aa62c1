type primary = [ `Red | `Blue ]
type colour = [ primary | `Pink ]
let paint (_ : colour) = ()
let apply (choice : primary) = paint choice
