//! Sign-on links of every supported protocol, behind one interface.
