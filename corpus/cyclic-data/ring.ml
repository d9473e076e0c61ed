type node = { label : int; next : node }
let rec a = { label = 1; next = b } and b = { label = 2; next = a };;
a.next.next.next.label

(*
;;; format = 1
;;; teaches = "Two records point at each other, though neither has a mutable field."
;;; causes = ["early-use", "non-lambda-letrec"]
;;;
;;; [outcomes]
;;; "subst normal lazy" = { end = "loops" }
;;; "rec-env env ribcage host-rec" = { end = "unsupported" }
;;; "box-env expand by-ref" = { end = "type" }
;;; "option-ref frames scheme dynamic" = { end = "uninitialized" }
;;; "ocaml" = { values = ["2"], end = "ok" }
*)
