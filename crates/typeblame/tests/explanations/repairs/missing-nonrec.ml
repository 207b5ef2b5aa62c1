type t = int list
module Key = struct type t = t end
