type basic = [ `Null | `Int of int ]
type json = [ basic | `List of json list ]
let rec total = function `Null -> 0 | `Int n -> n | `List l -> List.fold_left (fun n x -> n + total x) 0 l
let of_json (j : json) = total j
let widen (b : basic) = (b :> json)
let flatten : json -> basic = function #basic as b -> b | `List _ -> `Null
let lenient = function `A -> 1 | _ -> 0
let other = lenient `B
let nested = function `List [ `Null ] -> 0 | #json -> 1
let nested_use (j : json) = nested j
let area o = o#width * o#height
let square n = object (self) method width = n method height = self#width method name = "square" end
let four = area (square 2)
let narrowed = [ (square 1 :> < width : int >); object method width = 2 end ]
class counter start = object (self)
  val mutable count = start
  method private step = 1
  method bump = count <- count + self#step
  method count = count
  method copy = {< count = 0 >}
end
class virtual ['a] container = object
  method virtual items : 'a list
  method fold : 'b. ('b -> 'a -> 'b) -> 'b -> 'b = fun _ x -> x
end
class named name = object
  inherit counter 0 as super
  inherit [string] container
  method items = [ name ]
  method! bump = super#bump; super#bump
end
let folds (c : named) = c#fold (fun n _ -> n + 1) 0, c#fold ( ^ ) ""
let bump (c : #counter) = c#bump
let () = bump (new named "n")
let n = total «(`Float 1.)» (* Mismatch *)
let n = total (`Int «"one"») (* Mismatch *)
let f (b : «basic») = match «b» with «`List _» -> 0 | _ -> 1 (* Mismatch *)
let narrow (j : «json») = «(j :> basic)» (* NotSubtype *)
let d = «(square 1)#depth» (* NoSuchMethod *)
let s = «(new counter 0)#step» (* NoSuchMethod *)
let n = «area (object method width = 1 end)» (* Mismatch *)
class broken = object inherit counter 0 method! count = «"many"» end (* Mismatch *)
class frozen = object val n = 0 method set : unit = «n <- 1» end (* Immutable *)
let c = «new container» (* Virtual *)

type -'a handle = Handle
let as_widget h = (h :> [ `Widget ] handle)
let widget = as_widget (Handle : [ `Widget | `Button ] handle)

let as_holder o = ignore (o :> < part : < width : int > >); o
let holder = as_holder (object method part = square 1 end)
