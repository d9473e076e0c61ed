let counter = ref 0
let next () = incr counter; !counter
let diff a b = a - b;;
diff (next ()) (next ())

(*
;;; format = 1
;;; teaches = "Each call of `next` gives a larger number, so the sign of the answer shows which ran first."
;;; causes = ["mutation"]
;;;
;;; [outcomes]
;;; "subst rec-env env host-rec normal lazy" = { end = "unsupported" }
;;; "box-env option-ref ribcage expand frames scheme by-ref" = { values = ["-1"], end = "ok" }
;;; "dynamic" = { end = "unbound" }
;;; "ocaml" = { values = ["1"], end = "ok" }
*)
