let pad width text = String.make width ' ' ^ text
let line = pad ~width:3 "x"
