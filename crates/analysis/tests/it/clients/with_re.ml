let pattern = Re.(compile (seq [ group (rep1 digit); char '-'; rep alpha ]))
let number text = Option.map (fun groups -> Re.Group.get groups 1) (Re.exec_opt pattern text)
let words text = Re.split (Re.Pcre.regexp "\\s+") text
let is_source = Re.execp (Re.compile (Re.Glob.glob ~anchored:true "*.ml"))
