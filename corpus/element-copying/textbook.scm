(define row (vector 10))
(define grid (vector row))
(vector-set! row 0 25)
(vector-ref (vector-ref grid 0) 0)

;;; format = 1
;;; teaches = "`row` is changed after it has been stored in `grid`."
;;; causes = ["mutation"]
;;;
;;; [outcomes]
;;; "subst rec-env env host-rec normal lazy" = { end = "unsupported" }
;;; "box-env option-ref ribcage expand frames scheme dynamic by-ref ocaml nested-defs set-defines one-env lazy-defs alias-defs alias-calls alias-data copy-calls no-cycles copy-closures isolated call-only" = { values = ["25"], end = "ok" }
;;; "copy-defs copy-data" = { values = ["10"], end = "ok" }
