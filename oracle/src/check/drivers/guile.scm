;; Reads one list of forms at a time, and evaluates it in a fresh module.
(define rec-interface (resolve-interface '(srfi srfi-31)))
(define (finish status) (newline) (display "#evaldiff ") (display status) (newline) (force-output))
(display (version))
(finish "ok")
(let serve ((forms (read)))
  (unless (eof-object? forms)
    (let ((module (make-fresh-user-module)))
      (module-use! module rec-interface)
      (finish
       (catch #t
         (lambda ()
           (let next ((forms forms))
             (let ((value (eval (car forms) module)))
               (if (null? (cdr forms)) (begin (newline) (write value) "ok") (next (cdr forms))))))
         (lambda _ "error"))))
    (serve (read))))
