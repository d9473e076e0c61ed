(define x 1)
(define (f) (define y x) (define x 2) y)
(f)

;;; format = 1
;;; teaches = "A hoisted definition hides the outer name from the very start of the body."
;;; causes = ["early-use", "inner-definition"]
;;;
;;; [outcomes]
;;; "subst normal lazy" = { values = ["2"], end = "ok" }
;;; "rec-env option-ref env host-rec frames dynamic" = { values = ["1"], end = "ok" }
;;; "box-env ribcage expand by-ref" = { values = ["#<undefined>"], end = "ok" }
;;; "scheme" = { end = "uninitialized" }
