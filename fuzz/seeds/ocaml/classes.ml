class virtual ['a] c x = object (self : 's) val mutable v = x method virtual m : 'a method n = v <- 1; {< v = 2 >} initializer () end
class type t = object method m : int end
class d = object inherit [int] c 1 as s method m = 1 end
let f (o : < m : int; .. >) = o#m + (new d :> t)#m