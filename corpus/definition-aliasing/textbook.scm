(define best 10)
(define current best)
(set! current 25)
best

;;; format = 1
;;; teaches = "`current` starts with the value of `best`, and is then assigned."
;;; causes = ["mutation"]
;;;
;;; [outcomes]
;;; "subst rec-env env host-rec normal lazy" = { end = "unsupported" }
;;; "box-env option-ref ribcage expand frames scheme dynamic by-ref ocaml nested-defs set-defines one-env lazy-defs alias-calls alias-data copy-defs copy-calls copy-data no-cycles copy-closures isolated call-only" = { values = ["10"], end = "ok" }
;;; "alias-defs" = { values = ["25"], end = "ok" }
