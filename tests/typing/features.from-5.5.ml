let point = (~x:1, ~y:2)
let norm (~x, ~y) = x + y
let five = norm point
let typed : x:int * y:int = point
let punned x = (~x, "a")
let reordered = let (~y, ~x) = point in x - y
let partial = let (~y, ..) = point in y
let renamed (~x:first, second) = first ^ second
let frozen : int iarray = [| 1; 2 |]
let first : int iarray -> int = function [| a; _ |] -> a | _ -> 0
type counter = { mutable count : int [@atomic] }
let place (c : counter) : int atomic_loc = [%atomic.loc c.count]
type handle = external "handle"
let apply_twice (f : 'a. 'a -> 'a) = f 1, f "a"
let applied = apply_twice (fun x -> x)
let local = let type t = A | B in match A with A -> 0 | B -> 1
let unlabelled = «norm» «(1, 2)» (* Mismatch *)
let swapped = «norm» «(~y:1, ~x:2)» (* Mismatch *)
let wrong_part = «norm» (~x:«"a"», ~y:2) (* Mismatch *)
let unknown_rest «(~x, ..)» = x (* OpenTupleOfUnknownType *)
let wrong_element : «int iarray» = [| «"a"» |] (* Mismatch *)
let wrong_place (c : counter) : «string atomic_loc» = «[%atomic.loc c.count]» (* Mismatch *)
let too_specific = «apply_twice» «(fun x -> x + 1)» (* Mismatch *)
