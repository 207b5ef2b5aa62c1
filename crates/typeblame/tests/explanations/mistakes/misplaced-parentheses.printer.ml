let pp_pair ppf (a, b) = Format.fprintf ppf "%d,%d" a b
let () = Format.printf "at %a@." (pp_pair (1, 2))
