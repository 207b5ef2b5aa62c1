let rec map f = function [] -> [] | x :: rest -> f x :: map f rest
let both = let id x = x in id 1, id "one"
let matched = match (fun x -> x) with id -> id 1, id true
let covariant = map (fun x -> x) []
let used = 1 :: covariant, "a" :: covariant
let table = Hashtbl.create 1
let fill () = Hashtbl.add table 1 "one"
let rec even n = n = 0 || odd (n - 1) and odd n = n > 0 && even (n - 1)
let rec ones = 1 :: ones
let widen f = function Ok x -> Ok (f x) | Error _ as e -> e
let either = function (0, x) | (x, 0) -> x | _ -> 0
let loops a = for i = 0 to 3 do a.(i) <- lazy i done; while false do () done
let caught f = match f () with x -> Some x | exception (Not_found | Failure _) -> None
let ( let* ) = Option.bind and ( and* ) a b = match a, b with Some a, Some b -> Some (a, b) | _ -> None
let sum a b = let* x = a and* y = b in Some (x + y)
let printed = Printf.sprintf "%d %5.2f %*s %a %Ld%!" 1 2. 3 "s" (fun () x -> x) "t" 4L
let scanned s = Scanf.sscanf s "%d %_s %[a-z]" (fun n word -> n + String.length word)
let mono f = «f 1», «f "one"» (* Mismatch *)
let shared y = let f x = ignore («y x»); x in «f 1», «f "one"» (* Mismatch *)
let weak () = let «f» = «map (fun x -> x)» in «f [1]», «f ["one"]» (* Mismatch *)
let () = Hashtbl.add table «"one"» "two" (* Mismatch *)
let self f = «f f» (* Mismatch *)
let no_else x = «if x then 1» (* Mismatch *)
let n = «even 1 2» (* TooManyArguments *)
let s = Printf.sprintf «"%d"» «"one"» (* Mismatch *)
let s = «Printf.sprintf "%y"» (* BadFormat *)
let f = function «Some x | None» -> 1 (* UnevenOrPattern *)
let f («x», «x») = x (* Duplicate *)
let rec n = «n + 1» (* RecursiveValueNeeded *)
let wrong = let* x = «1» in «x» (* Mismatch *)
let n = «lenght» [] (* Unbound *)
let extremes = 4611686018427387903, -4611686018427387904, 0x7FFF_FFFF_FFFF_FFFF, 0xFFFF_FFFFl, 2147483647l, 0xFFFF_FFFF_FFFF_FFFFL
let too_large = «9223372036854775807» (* IntegerOutOfRange *)
let too_large_32 = function «0x1_0000_0000l» -> 0 | _ -> 1 (* IntegerOutOfRange *)
