/* Big integers in objects, and the arithmetic that Tcl exports for them. */
#include "check.h"
#include <tclTomMath.h>

static void show(const char *what, int status, mp_int *number) {
    char text[200];
    mp_to_radix(number, text, sizeof text, NULL, 10);
    printf("%s -> %d %s\n", what, status, text);
}

#define BIG(call) show(#call, call, &c)

static void test(void) {
    mp_int a, b, c, d;
    mp_init_multi(&b, &c, &d, NULL);
    CODE(Tcl_GetBignumFromObj(interp, word("-123456789012345678901234567890"), &a));
    printf("%d %d %x %x\n", a.used, a.sign, a.dp[0], a.dp[a.used - 1]);
    INT(mp_read_radix(&b, "fFfFfFfFfFfFfFfF1", 16));
    BIG(mp_add(&a, &b, &c));
    BIG(mp_mul(&c, &c, &c));
    BIG(mp_sqrt(&c, &c));
    BIG(mp_sub_d(&a, 10, &c));
    BIG(mp_div(&a, &b, &c, &d));
    BIG(mp_copy(&d, &c));
    BIG(mp_mod(&a, &b, &c));
    BIG(mp_and(&a, &b, &c));
    BIG(mp_xor(&a, &b, &c));
    BIG(mp_div_2d(&a, 70, &c, NULL));
    BIG(mp_signed_rsh(&a, 70, &c));
    BIG(mp_mod_2d(&a, 10, &c));
    BIG(mp_mul_2d(&b, 3, &c));
    BIG(mp_lshd(&c, 1));
    BIG(mp_expt_u32(&b, 2, &c));
    BIG(mp_neg(&a, &c));
    printf("%d %d %d %d\n", mp_cmp(&a, &b), mp_cmp_mag(&a, &b), mp_count_bits(&a), mp_cnt_lsb(&a));

    unsigned char bytes[32];
    size_t written;
    INT(mp_to_ubin(&b, bytes, sizeof bytes, &written));
    printf("%d %d %02x %02x\n", (int)mp_ubin_size(&b), (int)written, bytes[0], bytes[written - 1]);

    Tcl_Obj *object = keep(Tcl_NewBignumObj(&a));
    printf("%s %s %d\n", type_of(object), text_of(object), a.dp == NULL);
    mp_set(&d, 42);
    Tcl_SetBignumObj(object, &d);
    printf("%s %s\n", type_of(object), text_of(object));
    CODE(Tcl_TakeBignumFromObj(interp, object, &d));
    BIG(mp_copy(&d, &c));
    release(object);
    object = keep(Tcl_NewDoubleObj(1.5));
    CODE(Tcl_GetBignumFromObj(interp, object, &a));
    release(object);
    CODE(Tcl_InitBignumFromDouble(interp, 1 / 0.0, &a));
    CODE(Tcl_InitBignumFromDouble(interp, -1e25, &a));
    OBJECT(Tcl_NewBignumObj(&a));
    mp_clear_multi(&b, &c, &d, NULL);
}
