(define (grow size)
  (define size (* size 2))
  size)
(grow 3)

;;; format = 1
;;; teaches = "`grow` defines `size` from its parameter of the same name."
;;; causes = ["early-use", "inner-definition"]
;;;
;;; [outcomes]
;;; "subst normal lazy" = { end = "loops" }
;;; "rec-env env host-rec frames dynamic javascript-var python" = { values = ["6"], end = "ok" }
;;; "box-env ribcage expand by-ref" = { end = "type" }
;;; "option-ref scheme" = { end = "uninitialized" }
;;; "javascript" = { end = "rejected" }
