type suit = Hearts | Spades
type card = { suit : suit; rank : int }
type other = { suit : string; colour : int }
module Far = struct type t = { depth : int } type u = { width : int } end
let rank { rank; _ } = rank
let by_type (c : card) = c.suit
let by_fields { suit; rank } = if suit = Hearts then rank else 0
let latest c = c.suit ^ ""
let qualified r = r.Far.depth
let opened Far.{ depth } = depth
let letter = function 'a' .. 'z' | 'A' .. 'Z' -> true | _ -> false
let safe f x = match f x with y -> Some y | exception Not_found -> None
let either f = match f () with None | (exception Exit) -> 0 | Some n -> n
let rebuilt = function None as none -> none | Some n -> Some (string_of_int n)
let forced (lazy n) = n + 1
let pairs = function [| a; b |] -> a + b | _ -> 0
let both = function n, 0 | 0, n -> n | _ -> 1
let meet a b = match a, b with `Off, _ | _, `Off -> false | `On, `On -> true
let closed : [< `On | `Off ] -> bool = fun a -> meet a `On
let covered a b = match a, b with `On, _ -> 1 | _, `On -> 2 | _ -> 3
let still_open = covered `Other `Another
let conjunctive v = (match v with `A -> 0 | `B n -> n) + (match v with `A -> 0 | `B s -> String.length s)
let only_a = conjunctive `A
let store = ref `Empty
let () = store := `Number 1
let () = store := `Text "a"
let read () = match !store with `Number n -> n | _ -> 0
let pending = ref []
let () = pending := [ Hearts ]
let early = ref None
type late = Late
type renamed = int
let renamed_later = ref None
let () = renamed_later := Some (1 : renamed)
let in_order f = f ~a:1 ~b:2 + f ~a:3 ~b:4
let known (f : a:int -> b:int -> int) = f ~a:1 ~b:2 + f ~b:3 ~a:4
let by_definition f = f ~a:1 ~b:2 + List.length [ f; fun ~a ~b -> a + b ] + f ~b:3 ~a:4
let by_another f g = f ~a:1 ~b:2 + g ~a:1 ~b:2 + List.length [ f; g ] + known g + f ~b:3 ~a:4
let learnt f = f ~a:1 ~b:2 + known f + f ~b:3 ~a:4
let rec ones = 1 :: ones
let rec stream = lazy (Lazy.force stream)
let rec table = [| (fun () -> Array.length table) |]
let spliced format = Printf.sprintf "%(%d%)" format 1
let guarded = function n when n > 0 -> n | _ -> 0
let nested = function Some (Ok { rank; _ } :: _) -> rank | _ -> 0
let constant = function "a", 1, 2.0, 'c', 3l -> true | _ -> false
let negative = function -1 -> true | _ -> false
let numbers = function «1 .. 9» -> true | _ -> false (* RangeOfNonCharacters *)
let buried f = match f () with Some («exception Exit») -> 0 | _ -> 1 (* NestedExceptionPattern *)
let in_function = function «exception Exit» -> 0 | _ -> 1 (* NestedExceptionPattern *)
let no_value f = match f () with «exception Exit» -> 0 (* OnlyExceptionCases *)
let uneven = function «Some n | None» -> 0 (* UnevenOrPattern *)
let twice «(x, x)» = x (* Duplicate *)
let mixed = function «Hearts» -> 0 | «None» -> 1 (* Mismatch *)
let differing = function «(n, "a") | (1, n)» -> 0 | _ -> 1 (* Mismatch *)
let () = «store := `Number "a"» (* Mismatch *)
let () = «pending := [ 1 ]» (* Mismatch *)
«let () = early := Some Late» (* WeakVariableOfLaterType *)
let reordered f = «f ~a:1 ~b:2» + «f ~b:3 ~a:4» (* LabelsInOtherOrder *)
let optional_once f = «f ?a:None ()» + «f ~a:1 ()» (* LabelsInOtherOrder *)
let not_allowed = «meet» «`Other» `On (* Mismatch *)
let same_hash = «[ `azdwbie; `c7diagq ]» (* Mismatch *)
let rec floats = «let _ = [| floats |] in 1.0» (* RecursiveValueNeeded *)
let rec needed = «needed + 1» (* RecursiveValueNeeded *)
let rec «(a, b)» = 1, 2 (* RecursivePattern *)
let foreign (r : «Far.u») = «r.Far.depth» (* Mismatch *)
let lacking = «{ rank = 1 }» (* MissingFields *)
let guard = function n when «n + 1» -> 0 | _ -> 1 (* Mismatch *)
let arity = function «Some» -> 0 | None -> 1 (* ConstructorArity *)
let array_of_two = function [| «1»; «"a"» |] -> 0 | _ -> 1 (* Mismatch *)
let variable_row (x : [> «'a» ]) = x (* IncludedVariable *)
let unlearnt f = «f ~a:1 ~b:2» + in_order f + «f ~b:3 ~a:4» (* LabelsInOtherOrder *)
module Caller (X : sig type t val v : t end) = struct let call f = f ~a:X.v ~b:2 + 1 end
module Int_caller = Caller (struct type t = int let v = 1 end)
let unlearnt_from_copy f = «f ~a:1 ~b:2» + Int_caller.call f + «f ~b:3 ~a:4» (* LabelsInOtherOrder *)
