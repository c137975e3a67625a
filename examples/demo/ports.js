/** Calls `start` with the preferred port or, if that cannot be had, with 0 for any free one. */
export async function preferPort(port, start) {
  try {
    return await start(port);
  } catch (error) {
    if (!['EADDRINUSE', 'EACCES'].includes(error.code)) throw error;
    return start(0);
  }
}
