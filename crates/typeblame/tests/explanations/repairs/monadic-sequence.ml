let ( let* ) = Result.bind
let check n = if n > 0 then Ok () else Error "small"
let all a b =
  let* () = check a in
  check b;
  check (a + b)
