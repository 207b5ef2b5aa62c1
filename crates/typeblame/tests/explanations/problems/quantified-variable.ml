type _ key = Count : int key | Name : string key
let store = object
  method width : 'a. 'a key -> int = function Count -> 4 | _ -> 20
end
