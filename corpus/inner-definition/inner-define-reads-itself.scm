(define depth 3)
(define (dive)
  (define depth (* depth 2))
  depth)
(dive)

;;; format = 1
;;; teaches = "The inner `depth` is defined from a name that it may itself hide."
;;; causes = ["early-use", "inner-definition"]
;;;
;;; [outcomes]
;;; "subst normal lazy" = { end = "loops" }
;;; "rec-env env host-rec frames dynamic" = { values = ["6"], end = "ok" }
;;; "box-env ribcage expand by-ref" = { end = "type" }
;;; "option-ref scheme javascript python" = { end = "uninitialized" }
;;; "javascript-var" = { values = ["+nan.0"], end = "ok" }
