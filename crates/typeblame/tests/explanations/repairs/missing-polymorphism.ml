type _ setting = Size : int setting | Title : string setting
let default setting = match setting with Size -> 12 | Title -> "untitled"
