;; Runs each program on standard input in a fresh module with R7RS's libraries, and answers as `driver.rkt` does.
(use-modules (ice-9 rdelim))
(for-each (lambda (port) (set-port-encoding! port "UTF-8")) (list (current-input-port) (current-output-port)))
(print-enable 'r7rs-symbols)
(read-enable 'r7rs-symbols)

(define libraries
  (map (lambda (name) (resolve-interface (list 'scheme name))) '(base char cxr inexact lazy write case-lambda)))

(define (run text shown)
  (let ((module (make-module)) (source (open-input-string text)))
    (for-each (lambda (library) (module-use! module library)) libraries)
    ;; `eval` swaps the current module on each way in and out, and a jump out of a handler can leave the wrong one.
    (set-current-module module)
    (do ((form (read source) (read source))) ((eof-object? form) "finishes")
      (call-with-values (lambda () (primitive-eval form))
        (lambda results
          (for-each (lambda (value) (unless (unspecified? value) (write value shown) (display #\x1d shown)))
                    results))))))

(let serve ((text (read-delimited "\x1e")))
  (unless (or (eof-object? text) (string-null? (string-trim text)))
    (let* ((output (open-output-string))
           (shown (open-output-string))
           (ending (with-output-to-port output
                     (lambda () (catch #t (lambda () (run text shown)) (lambda _ "fails"))))))
      (for-each display (list ending #\x1f (get-output-string output) #\x1f (get-output-string shown) #\x1e))
      (serve (read-delimited "\x1e")))))
