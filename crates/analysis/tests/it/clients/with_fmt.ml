let pp_row = Fmt.(hbox (pair ~sep:comma string (list ~sep:sp int)))
let text = Fmt.str "%a and %d" pp_row ("row", [ 1; 2 ]) 3
let () = Fmt.pr "%a@." Fmt.(styled `Bold (option float)) (Some 1.)
