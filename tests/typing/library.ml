module Names = Map.Make (String)
module Numbers = Set.Make (Int)
let ages = Names.(empty |> add "a" 1 |> add "b" 2)
let total = Names.fold (fun _ n sum -> n + sum) ages 0
let merged = Names.union (fun _ a b -> Some (a + b)) ages ages
let evens = Numbers.filter (fun n -> n mod 2 = 0) (Numbers.of_list [ 1; 2 ])
let counts : (string, int) Hashtbl.t = Hashtbl.create 8
let count key = Option.value (Hashtbl.find_opt counts key) ~default:0
let squares = Seq.map (fun n -> n * n) (List.to_seq [ 1; 2 ]) |> List.of_seq
let joined = String.concat ", " (List.map string_of_int squares)
let labelled = ListLabels.fold_left squares ~init:0 ~f:( + )
let partial = ListLabels.map ~f:succ
let unlabelled = ListLabels.length [ 1 ]
let buffer = let b = Buffer.create 8 in Buffer.add_char b 'a'; Buffer.contents b
let line = Printf.sprintf "%s: %5.2f %c %Ld %b" "a" 1.0 'c' 2L true
let printer out n = Format.fprintf out "@[<2>%d@ %a@]" n Format.pp_print_string "a"
let nested = Format.asprintf "%a" (Format.pp_print_list printer) [ 1 ]
let failing format = Printf.ksprintf failwith format
let failed () = failing "%d" 1 + 1
let scanned = Scanf.sscanf "1 a" "%d %s" (fun n s -> n + String.length s)
let padded = Printf.sprintf "%*d" 4 2
let ( let* ) = Option.bind
let ( and* ) a b = match a, b with Some a, Some b -> Some (a, b) | _ -> None
let sum a b = let* x = a and* y = b in Some (x + y)
let outcome = Result.map_error String.length (Error "a" : (int, string) result)
let matrix = Array.make_matrix 2 2 0.0
let corner = matrix.(0).(0) +. 1.0
let () = matrix.(1).(1) <- 2.0
let initial = "abc".[0]
let bytes = let b = Bytes.of_string "a" in Bytes.set b 0 'b'; b
let queue : int Queue.t = Queue.create ()
let () = Queue.push 1 queue
let protected = Fun.protect ~finally:ignore (fun () -> 1)
let flipped = Fun.flip List.cons [] 1
let piped = [ 1 ] |> List.rev |> List.hd
let applied = succ @@ succ @@ 1
let found = try List.assoc 1 [ 1, "a" ] with Not_found -> ""
let wide = Int64.(add one (of_int 2))
let code = Uchar.to_int (Uchar.of_char 'a')
let split = Either.fold ~left:succ ~right:String.length (Either.Left 1)
let loop () = for i = 1 to 3 do print_int i done; while false do () done
let ( .%() ) table key = Hashtbl.find table key
let indexed () = counts.%("a") + 1
let delayed = lazy (1 + 1)
let sorted = List.sort_uniq compare [ 'b'; 'a' ]
let wrong_key = «Names.find» «1» ages (* Mismatch *)
let wrong_map = «Numbers.cardinal» «ages» (* Mismatch *)
let wrong_value = «Hashtbl.add counts "a" "b"» (* Mismatch *)
let not_list = «List.length» («List.to_seq squares») (* Mismatch *)
let wrong_conversion = Printf.sprintf «"%d"» «"a"» (* Mismatch *)
let too_many = «Printf.sprintf "%d" 1 2» (* Mismatch *)
let bad_conversion = Printf.sprintf «"%z"» (* BadFormat *)
let wrong_printer = Format.asprintf «"%a"» «printer» «"a"» (* Mismatch *)
let not_format (s : «string») = «Printf.sprintf» «s» (* Mismatch *)
let not_monadic a = «let* x = a in x + 1» (* Mismatch *)
let int_cell = «matrix.(0).(0) + 1» (* Mismatch *)
let one_index = «matrix.(0) <- 1.0» (* Mismatch *)
let char_as_text = «"abc".[0] ^ "d"» (* Mismatch *)
let wrong_element = «Queue.push "a" queue» (* Mismatch *)
let wrong_label = «ListLabels.fold_left squares ~start:0 ~f:( + ) + 1» (* Mismatch *)
let no_default = «Option.value (Some 1) + 1» (* Mismatch *)
let handler = try «1» with Not_found -> «"a"» (* Mismatch *)
let narrow = «Int64.add 1 2L» (* Mismatch *)
let not_forced = «delayed + 1» (* Mismatch *)
let misspelt = «List.lenght» [] (* Unbound *)
let no_module = «Lists.length» [] (* Unbound *)
let float_bound () = for _ = 1 to «2.0» do () done (* Mismatch *)
let no_else n = «if n > 0 then 1» (* Mismatch *)
let dereferenced = «!squares» (* Mismatch *)
