class point x = object method x : int = x method dist (o : point) = abs (o#x - x) end
class chain = object method next : chain option = None method length = 1 end
class heavy = object inherit chain method weight = 2 end
let forget x = (x :> chain)
let forgotten = forget (new heavy)
let chains = [ new chain; (new heavy :> chain) ]
class virtual shape = object (self) method virtual area : float method double = 2. *. self#area end
class disc r = object inherit shape method area = 3.14 *. r *. r end
class virtual named = object val virtual name : string method greet = "hi " ^ name end
class bob = object inherit named val name = "bob" end
class ['a] cell (x : 'a) = object val mutable v = x method get = v method set y = v <- y end
let text_cell = new cell "a"
class int_cell = object inherit [int] cell 0 method bump = v <- v + 1 end
class type printable = object method print : string end
class label : printable = object val text = "t" method private raw = text method print = text end
class type folder = object method fold : ('a -> int -> 'a) -> 'a -> 'a end
class range n = object (_ : #folder) method fold f a = f a n end
let sums (r : folder) = r#fold ( + ) 0, r#fold (fun s _ -> s) ""
class ping = object method pong = new pong end and pong = object method ping = new ping end
let round_trip = (new ping)#pong#ping
class copier = object val n = 0 method next = {< n = n + 1 >} method n = n end
let two = (new copier)#next#next#n
class comparable = object (_ : 'self) method same (_ : 'self) = true end
class own_type = object (self) method plain = (self :> own_type) method size = 1 end
class virtual ['a] visitor = object method virtual leaf : int -> 'a end
class printer = object inherit [string] visitor method leaf = string_of_int end
class greeter ?(greeting = "hi") name = object method text = greeting ^ name end
let polite = new greeter ~greeting:"hello" "you"
class counted = let count = ref 0 in object initializer incr count method count = !count end
class loud = object inherit label as super method! print = super#print ^ "!" end
class ['a] bounded (x : 'a) = object constraint 'a = #printable method show = x#print end
let shown = (new bounded (new loud))#show
class identity = object method id : 'a. 'a -> 'a = fun x -> x end
let both (i : identity) = i#id 1, i#id "a"
class type same_as_disc = disc
class type with_state = object val state : int end
class type other_state = object inherit with_state val state : string end
module Sealed : sig class c : int -> object method get : int end end = struct class c n = object val m = n method get : int = m end end
let got = (new Sealed.c 1)#get
class hidden_virtual = object (self) method private step = 1 method run = self#step end
let anonymous = object (self) method a = 1 method b = self#a + 1 end
let widened = (anonymous :> < a : int >)
let needs_print (o : #printable) = o#print
let printed = needs_print (new loud)
class factory = object method make = new factory method kind = 0 end
class applied = greeter "world"
class lazy_self () = object method again () = new lazy_self () end
class wrong_inside x = object method x : int = x method dist (o : wrong_inside) : string = «o#x» «^» "m" end (* Mismatch *)
class no_such = object method x = 1 method other (o : no_such) = ««o»#y» + 1 end (* NoSuchMethod *)
class «not_virtual» = object method virtual m : int end (* Undefined *)
class «still_abstract» = object inherit shape end (* Undefined *)
class «nameless» = object inherit named end (* Undefined *)
class calls_nothing = object (self) method a = «self#missing» + 1 end (* Undefined *)
let incomplete = «object method virtual m : int end» (* Undefined *)
let typo = object (self) method size = 1 method twice = «self#sise» * 2 end (* Undefined *)
class «unbound» x = object method get = x end (* UnboundInClass *)
class «unbound_list» = object method items = [] end (* UnboundInClass *)
class type «half» = object method virtual m : int end (* Undefined *)
let no_objects = «new shape» (* Virtual *)
class from_type = object inherit «printable» end (* IsClassType *)
«class too_public : printable = object method print = "" method extra = 1 end» (* HidesPublicMethod *)
«class too_little : with_state = object end» (* MemberNotDefined *)
class frozen = object val n = 0 method bump : unit = «n <- n + 1» end (* Immutable *)
class twice = object val n = 0 method copy = {< n = 1; «n» = 2 >} end (* Duplicate *)
class early = let _ = «new early» in object end (* RecursiveLet *)
let wrong_argument = «new point» «"a"» (* Mismatch *)
let wrong_cell = «text_cell#set» «1» (* Mismatch *)
let private_call = ««(new hidden_virtual)»#step» (* NoSuchMethod *)
class wrong_override = object inherit label method! print = «1» end (* Mismatch *)
class not_general = object method id : 'a. 'a -> 'a = «fun x -> x + 1» end (* Mismatch *)
let mono (o : < id : int -> int >) = («o» : «identity») (* Mismatch *)
let not_poly = «both (object method id x = x end)» (* Mismatch *)
let narrow (c : «chain») = «(c :> heavy)» (* NotSubtype *)
let closed (o : < a : int >) = o#a
class shuts_self = object (self) method a = 1 method b = (fun (o : «< a : int >») -> o#a) «self» end (* Mismatch *)
module Lacks : «sig class c : object val v : int end end» = «struct class c = object end end» (* Differs *)
module Concrete : «sig class c : object method m : int end end» = «struct class virtual c = object method virtual m : int end end» (* Differs *)
let outside = «{< >}» (* OverrideOutsideMethod *)
type too_many = «(int, int) cell» (* TypeArity *)

(* In its own body, a class is neither closed nor polymorphic. *)
class itself = object (self) method me : itself = (self :> itself) end
class guest = object (self) method visit (host : host) : unit = host#greet (self :> guest) end and host = object method greet (_ : guest) = () end
class ['a] pile (items : 'a list) = object method items = items method map f = new pile (List.map f items) end
let same_pile = (new pile [ 1 ])#map succ
class settable = object val mutable level = 0 end
class reset = object inherit settable val mutable level = 1 end
class unclosed = object (self) method me : unclosed = «self» end (* Rows *)
class caller = object (self) method call (other : «callee») : unit = «other#take self» end and virtual callee = object method virtual take : «caller» -> unit end (* Rows *)
let other_pile = «(new pile [ 1 ])#map» «string_of_int» (* Mismatch *)
class type ['a] mappable = object method map : 'b. ('a -> 'b) -> «'b mappable» end (* QuantifiedArgument *)
class frozen_level = object inherit settable val «level» = 1 end (* OtherMutability *)
class fixed_by_use = object method take x = ignore x method give (other : fixed_by_use) = other#take 1 end
class «unfixed» = object (self) method me = (self :> unfixed) method take x = ignore x end (* UnboundInClass *)
