(define price 10)
(define doubled (* 2 price))
(set! price 25)
doubled

;;; format = 1
;;; teaches = "`doubled` is computed from `price`, which changes before `doubled` is read."
;;; causes = ["mutation"]
;;;
;;; [outcomes]
;;; "subst rec-env env host-rec normal lazy" = { end = "unsupported" }
;;; "box-env option-ref ribcage expand frames scheme dynamic by-ref ocaml nested-defs set-defines one-env alias-defs alias-calls alias-data copy-defs copy-calls copy-data no-cycles copy-closures isolated call-only" = { values = ["20"], end = "ok" }
;;; "lazy-defs" = { values = ["50"], end = "ok" }
