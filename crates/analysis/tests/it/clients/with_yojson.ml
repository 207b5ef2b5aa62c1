let encode name age : Yojson.Safe.t = `Assoc [ ("name", `String name); ("age", `Int age) ]

let age text =
  let open Yojson.Safe.Util in
  Yojson.Safe.from_string text |> member "age" |> to_int

let next = age (Yojson.Safe.to_string ~std:true (encode "a" 1)) + 1
let basic = Yojson.Basic.pretty_to_string (`List [ `Null; `Float 1. ])
