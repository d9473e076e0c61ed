(define level 10)
(define saved (vector level))
(set! level 25)
(vector-ref saved 0)

;;; format = 1
;;; teaches = "`level` is put in a vector, and is then assigned."
;;; causes = ["mutation"]
;;;
;;; [outcomes]
;;; "subst rec-env env host-rec normal lazy" = { end = "unsupported" }
;;; "box-env option-ref ribcage expand frames scheme dynamic by-ref ocaml nested-defs set-defines one-env alias-defs alias-calls copy-defs copy-calls copy-data no-cycles copy-closures isolated call-only" = { values = ["10"], end = "ok" }
;;; "lazy-defs alias-data" = { values = ["25"], end = "ok" }
