module Strict = struct let ( = ) (a : int) b = a = b end
open Strict
let is_root user = String.trim user = "root"
