let range ?(step = 1) ~first ~last () = List.init ((last - first) / step) (fun i -> first + i * step)
let commuted = range ~last:9 ~first:0 ()
let partial = range ~last:9
let completed = partial ~step:2 ~first:1 ()
let passed ?step () = range ?step ~first:0 ~last:1 ()
let minus ~a ~b = a - b
let unlabelled = minus 3 1
let pad ?(width = 8) s = String.make width ' ' ^ s
let mapped = List.map pad ["a"]
let piped = "a" |> pad |> String.length
let rec count ?(from = 0) = function [] -> from | _ :: rest -> count rest ~from:(from + 1)
let r = «range ~fist:0 ~last:1 ()» (* NoSuchLabel *)
let r = range ~step:«"2"» ~first:0 ~last:1 () (* Mismatch *)
let n = «minus ~a:1» + 2 (* Mismatch *)
let r = range ?step:«2» ~first:0 ~last:1 () (* Mismatch *)
let n = List.fold_left «minus» 0 [1] (* Mismatch *)
