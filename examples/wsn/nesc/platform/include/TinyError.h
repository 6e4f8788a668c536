// The results of commands.
#ifndef TINY_ERROR_H
#define TINY_ERROR_H

enum {
  SUCCESS, FAIL, ESIZE, ECANCEL, EOFF, EBUSY, EINVAL, ERETRY, ERESERVE, EALREADY, ENOMEM, ENOACK, ETIMEOUT,
  ELAST = ETIMEOUT,
};

typedef uint8_t error_t @combine("ecombine");

// The result of a call that is wired to two components.
error_t ecombine(error_t one, error_t other) {
  if (one != other) return FAIL;
  return one;
}

#endif
